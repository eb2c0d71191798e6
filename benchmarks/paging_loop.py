"""paging_loop.py URL SELECTOR: the least that prints each line of the last hour once."""

import json
import sys
import time
from urllib.parse import urlencode
from urllib.request import urlopen

LIMIT = 5000

url, selector = sys.argv[1:]
end = time.time_ns()
start, seen = end - 3600 * 10**9, set()
while True:
    asked = {"query": selector, "start": start, "end": end, "limit": LIMIT, "direction": "forward"}
    with urlopen(f"{url}/loki/api/v1/query_range?{urlencode(asked)}") as answer:
        streams = json.load(answer)["data"]["result"]
    entries = sorted((int(at), line) for stream in streams for at, line in stream["values"])
    sys.stdout.write("".join(f"{entry[1]}\n" for entry in entries if entry not in seen))
    if len(entries) < LIMIT:
        break
    start = entries[-1][0]
    seen = {entry for entry in entries if entry[0] == start}
