"""Where bytes come from. Sources know no log formats."""
