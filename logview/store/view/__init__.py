"""What is shown: the rows that match a query, in one order, around a cursor."""
