"""The pod and container that `kubectl logs --prefix` puts before each line."""

from logview.parse.formats.layout import Layout
from logview.parse.wrappers.prefixes.timestamps import A_TIME, NANO_TIME
from logview.parse.wrappers.wrapper import TextWrapper

KUBECTL = TextWrapper(
    Layout(
        "kubectl",
        [
            (r"\[pod/(?P<pod>[^\s/\]]++)/(?P<service>[^\s\]]++)\](?: |$)", "[pod/NAME/CONTAINER]"),
            (rf"(?:{NANO_TIME})?", A_TIME),
        ],
        "[pod/shop-7d9f/web] 2024-03-15T12:34:56.123456789Z cache is cold",
        "[",
        attrs={"pod": "k8s.pod.name", "service": "container.name"},
    ),
    channel=("pod", "service"),
)
