"""The pod and container that stern puts before each line, where a Deployment named the pod."""

from string import ascii_lowercase

from logview.parse.formats.layout import Layout
from logview.parse.wrappers.wrapper import TextWrapper

_NAME = r"[a-z][a-z\d-]{0,62}+"
_HASH = r"(?=[a-z]*+\d)[a-z\d]{8,10}"

STERN = TextWrapper(
    Layout(
        "stern",
        [
            (
                rf"(?:(?P<namespace>{_NAME}) )??"
                rf"(?P<pod>(?:[a-z\d]++-){{1,12}}{_HASH}-[a-z\d]{{5}}) ",
                "a pod's name, such as shop-7d9f5c6b84-q2w8x",
            ),
            (rf"(?!(?:is|was|has|not|in|on|\w+ed) )(?P<service>{_NAME})(?: |$)", "a container"),
        ],
        "shop-7d9f5c6b84-q2w8x web cache is cold",
        ascii_lowercase,
        attrs={
            "namespace": "k8s.namespace.name",
            "pod": "k8s.pod.name",
            "service": "container.name",
        },
    ),
    channel=("pod", "service"),
)
