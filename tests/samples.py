"""Records of every built-in format, for tests that mix them. Each is one event when read alone."""

STRUCTURED = [
    '{"time":"2024-03-15T12:00:01.250Z","level":"warn","service":"till","msg":"drawer open","lane":4}',
    '{"ts":1710504002.5,"lvl":"ERR","text":"caf\\u00e9 sold out","shop":{"floor":2,"open":"true"}}',
    '{"msg":"no stamp here","elapsed_sec":1.5}',
    '{"message":"{\\"basket\\":9}","level":"info","timestamp":"2024-03-15 12:00:03"}',
    '{"logTime":"15.03.2024 12:00:04","levelName":"WARNING","Message":"odd keys"}',
    '{"@timestamp":"2024-03-15T12:00:05Z","log":{"level":"error"},"message":"jam","service":{"name":"belt"}}',
    '{"level":30,"time":1710504006000,"pid":7,"hostname":"kiosk","msg":"listening"}',
    '{"name":"till","hostname":"kiosk","pid":7,"level":20,"msg":"tick","time":"2024-03-15T12:00:07.000Z","v":0}',
    '{"level":"error","ts":1710504008.25,"caller":"belt/run.go:31","msg":"stalled","stacktrace":"main.run"}',
    '{"time":"2024-03-15T12:00:09Z","level":"WARN+2","msg":"warm","degrees":61}',
    '{"event":"weighed","level":"info","timestamp":"2024-03-15T12:00:10.000001Z","grams":412}',
    '{"@t":"2024-03-15T12:00:11Z","@mt":"Lane {Lane} took {Cost:0.0}","@r":["4.5"],"Lane":3,"Cost":4.49}',
    '{"level":"info","ts":1710504012.5,"logger":"http.log.access","msg":"handled request","request":{"method":"GET","uri":"/"},"duration":0.004,"size":9,"status":200}',
    '{"t":{"$date":"2024-03-15T12:00:13.000+00:00"},"s":"W","c":"STORAGE","id":1,"ctx":"conn4","msg":"cache is full"}',
    '{"type":"response","@timestamp":"2024-03-15T12:00:14Z","tags":[],"pid":7,"res":{"statusCode":404},"message":"GET /x 404"}',
    '{"ClientHost":"192.0.2.4","DownstreamStatus":502,"Duration":4100000,"RequestMethod":"GET","RequestPath":"/cart","StartUTC":"2024-03-15T12:00:15Z"}',
    '{"__REALTIME_TIMESTAMP":"1710504016000000","PRIORITY":"3","SYSLOG_IDENTIFIER":"backup","_PID":"81","MESSAGE":"tape ended"}',
    '{"__REALTIME_TIMESTAMP":"1710504017000000","_COMM":"beep","MESSAGE":[98,101,108,108,7]}',
    '{\n  "time": "2024-03-15T12:00:18Z",\n  "msg": "printed prettily"\n}',
    'ts=2024-03-15T12:00:19Z level=warn msg="shelf \\"B\\" is low" left=3 took=250ms',
    "time:2024-03-15T12:00:19Z\tlevel:warn\tmsg:freezer is open\tlane:4",
    '{"timestamp":"2024-03-15 12:00:19.789 UTC","pid":51,"session_id":"65f4.33","error_severity":"LOG","message":"vacuumed"}',
    "CEF:0|Acme|gate\\|way|2.1|41|turnstile forced|7|rt=1710504019000 act=lock it\\=now src=192.0.2.4",
    "at=error code=H12 path=/cart",
    "type=USER_LOGIN msg=audit(1710504020.125:412): pid=81 uid=0 msg='op=login res=failed'",
]

SYSLOG = [
    "<34>Mar 15 12:01:00 kiosk doord[47]: latch released",
    "Mar  5 02:00:01 kiosk cron: sweep done errors=0",
    'Mar 15 12:01:02 kiosk till[9]: {"level":"error","msg":"no change left"}',
    'Mar 15 12:01:03 kiosk dockerd[5]: time="2024-03-15T12:01:03Z" level=warning msg="slow pull"',
    "Mar 15 12:01:04 kiosk sshd[6]: error: key exchange broke off",
    "2024-03-15T13:01:05.123456+01:00 kiosk doord[47]: latch closed",
    "Fri 2024-03-15 12:01:06 UTC kiosk doord[47]: latch oiled",
    '<164>1 2024-03-15T12:01:07.003Z kiosk pool 88 ID9 [m@1 zone="a"][n@1 zone="b"] nearly full',
    "2024-03-15T12:01:08.003Z kiosk pool 88 - - drained",
    "38 <13>Mar 15 12:01:09 kiosk doord: ajar",
    "Mar 15 12:01:09 kiosk CEF:0|Acme|gate|2.1|42|badge refused|Medium|suser=ann",
    "<4>paper is running out",
    "[   12.345678] usb 1-1: scanner attached",
]

WEB = [
    '192.0.2.4 - ann [15/Mar/2024:12:02:00 +0000] "GET /pay?id=7 HTTP/1.1" 503 612 "-" "curl/8.5"',
    '192.0.2.4 - - [15/Mar/2024:12:02:00 +0000] "GET /two HTTP/1.1" 200 5 "-" "-" http_status=502',
    '192.0.2.4 - - [15/Mar/2024:12:02:00 +0000] "GET /odd HTTP/1.1" 5000 5',
    '2001:db8::4 - - [15/Mar/2024:12:02:01 +0000] "POST /a HTTP/2.0" 201 0',
    '192.0.2.4 - - [15/Mar/2024:12:02:02 +0000] "GET / HTTP/1.1" 200 5 "-" "curl" "198.51.100.7" 0.250',
    'shop.example:443 192.0.2.4, 10.0.0.1 - - [15/Mar/2024:12:02:03 +0000] "GET / HTTP/1.1" 404 5 "-" "-"',
    '192.0.2.4 - - [15/Mar/2024:12:02:04 +0000] "\\x16\\x03\\x01" 400 0 "-" "-"',
    '2024/03/15 12:02:05 [crit] 31#31: *5 upstream gone, client: 192.0.2.4, server: shop, request: "GET /a HTTP/1.1"',
    "[Fri Mar 15 12:02:06.789012 2024] [proxy:error] [pid 77:tid 78] [client 192.0.2.4:5120] no route",
    'Mar 15 12:02:07 edge haproxy[3]: 192.0.2.4:5120 [15/Mar/2024:12:02:07.100] www app/web1 0/0/1/9/10 502 61 - - SH-- 3/3/0/1/0 0/0 "GET /b HTTP/1.1"',
    "[pid: 81|app: 0|req: 3/9] 192.0.2.4 (ann) {34 vars in 600 bytes} [Fri Mar 15 12:02:08 2024] GET /rack?n=2 => generated 61 bytes in 31 msecs (HTTP/1.1 404) 2 headers in 65 bytes (1 switches on core 0)",
    '[GIN] 2024/03/15 - 12:02:08 | 502 |      45.5µs |       192.0.2.4 | POST     "/scales"',
    "host:192.0.2.4\tuser:-\ttime:[15/Mar/2024:12:02:08 +0000]\treq:GET /aisle HTTP/1.1\tstatus:404",
    "time:2024-03-15T12:02:08Z\tmethod:PUT\turi:/trolley\tstatus:503\treqtime:0.4",
    "192.0.2.4:5121 [15/Mar/2024:12:02:08.100] db pool/pg1 0/1/5007 212 -- 1/1/1/1/0 0/0",
    "#Version: 1.0\n#Fields: date time c-ip cs-method cs-uri-stem sc-status time-taken\n2024-03-15 12:02:09 192.0.2.4 GET /c 500 31",
]

APPLICATIONS = [
    "2024-03-15 12:03:00,789 - shop.db - WARNING - slow - very slow",
    "2024-03-15 12:03:01,790 CRITICAL shop.api: lights out",
    "INFO:root:lights on",
    '2024-03-15 12:03:02 INFO  Basket saved {"basket":9,"duration_ms":31}',
    "2024-03-15 12:03:03,001 WARN [main] com.shop.Cart: basket is stale",
    "2024-03-15 12:03:04.002 [http-8080-3] ERROR com.shop.Cart - basket lost",
    "2024-03-15T12:03:05.003Z  INFO 811 --- [           main] c.s.ShopApplication   : started",
    "24/03/15 12:03:06 INFO scheduler.TaskSetManager: stage finished",
    "Mar 15, 2024 12:03:07 PM com.shop.Cart checkout\nSEVERE: card reader is silent",
    'W0315 12:03:08.789012    4242 sync.go:88] "Pod is slow" pod="shop/web-0"',
    "2024-03-15 12:03:09.789 UTC [512] ann@shop LOG:  duration: 12.500 ms  statement: SELECT 1\n\tFROM baskets",
    "2024-03-15T12:03:10.789012Z 8 [Warning] [MY-010055] [Server] address not resolved",
    '2024-03-15 12:03:10.789 UTC,"ann","shop",512,"[local]",65f4.200,1,"SELECT",2024-03-15 12:00:00 UTC,3/7,0,ERROR,42P01,"no ""crates"" here",,,,,,"TABLE crates",7,,"psql"',
    '"2024-03-15 12:03:10","till","lane 4","WARNING","coins are short"',
    "# Time: 2024-03-15T12:03:11.000000Z",
    "# User@Host: ann[ann] @ kiosk [192.0.2.4]  Id:    42\n# Query_time: 2.500000  Lock_time: 0.000100 Rows_sent: 1\nuse shop;\nSET timestamp=1710504192;\nSELECT *\nFROM baskets;",
    "W, [2024-03-15T12:03:12.500000 #811]  WARN -- shop: stock is low",
    "[15-Mar-2024 13:03:12 Europe/Berlin] PHP Warning:  Undefined variable $lane",
    "=ERROR REPORT==== 15-Mar-2024::12:03:12 ===\nqueue orders is blocked",
    "7:M 15 Mar 2024 12:03:13.789 # memory is tight",
    "2024-03-15T12:03:14.789+0000 W NETWORK  [conn12] socket closed early",
    "[15 Mar 2024 13:03:15 CET] [811] WARN billing.cards: retrying attempt=2",
    "20240315-12:03:16:7|Pedometer|3002|steps counted",
    "1710504197.250 ERROR belt stopped",
    "03/04/2024 12:03:18 INFO the day and month could be either",
    "\x1b[2m2024-03-15T12:03:19Z\x1b[0m \x1b[31mERROR\x1b[0m in colour",
    "[WARN] no stamp on this one",
    "2024-03-15 12:03:20 INFO settings:\n  lanes: 4\n  belts: 2",
]

METRICS = [
    '# HELP queue_seconds Time in line.\n# TYPE queue_seconds histogram\nqueue_seconds_bucket{le="+Inf"} 7 1710504240000',
    "baskets_total 12",
    "load=0.5",
]

ENVELOPES = [
    '{"log":"doors open\\n","stream":"stdout","time":"2024-03-15T12:05:00.000000001Z"}',
    '{"log":"{\\"level\\":\\"error\\",","stream":"stderr","time":"2024-03-15T12:05:01Z"}\n{"log":"\\"msg\\":\\"in two halves\\"}\\n","stream":"stderr","time":"2024-03-15T12:05:01Z"}',
    "2024-03-15T12:05:02.5Z stdout F WARN till is slow",
    "2024-03-15T12:05:03.5Z stderr P a line in \n2024-03-15T12:05:03.6Z stderr F two parts",
    "2024-03-15T12:05:04.1Z stderr F TypeError: lane is null\n2024-03-15T12:05:04.2Z stderr F     at open (till.js:4:2)",
    "Mar 15 2024 12:05:01 gate1 %ASA-4-100001: lane closed",
    "Mar 15 12:05:02 till belt: Error: it slips",
    '<189>date=2024-03-15 time=12:05:03 level=notice msg="lane open"',
    '{"date":"2024-03-15","time":"12:05:04","msg":"lane open"}',
    '{"date":"2024-03-15","time":"2024-03-15T12:05:04Z","msg":"lane open"}',
    '{"timestamp":"soon","level":"info","msg":"lane open"}',
    "till-1  | 2024-03-15 12:05:05 ERROR out of receipts",
    "till-1  | 2024-03-15T12:05:06.000000001Z restocked",
    '[pod/till-7d9f/app] 2024-03-15T12:05:07.000000001Z {"level":"warn","msg":"probe is late"}',
    "2024-03-15T12:05:08.000000001Z INFO stamped by the runtime",
]

TRACES = {
    "python": 'Traceback (most recent call last):\n  File "till.py", line 3, in ring\n    prices[code]\nKeyError: 41\n\nDuring handling of the above exception, another exception occurred:\n\nTraceback (most recent call last):\n  File "till.py", line 5, in ring\n    raise Unknown(code)\ntill.Unknown: 41',
    "python group": '  + Exception Group Traceback (most recent call last):\n  |   File "till.py", line 9, in close\n  | ExceptionGroup: lanes (1 sub-exception)\n  +-+---------------- 1 ----------------\n    | OSError: stuck\n    +------------------------------------',
    "java": "java.lang.IllegalStateException: no lane\n\tat com.shop.Till.open(Till.java:12)\nCaused by: java.sql.SQLException: bad row\nsee the table of lanes\n\n\tat com.shop.Db.read(Db.java:40)\n\t... 3 more",
    "node": "/srv/till.js:4\n  lane.open();\n       ^\n\nTypeError: lane is null\n    at open (/srv/till.js:4:8) {\n  code: 'E_LANE'\n}\n\nNode.js v20.11.0",
    "go": "panic: lane 9 of 4\n\ngoroutine 1 [running]:\nmain.(*Till).open(0xc000010000, {0x4a2, 0x9})\n\t/srv/till.go:12 +0x1d\ncreated by main.main in goroutine 1\n\t/srv/main.go:5 +0x25\nexit status 2",
    "dotnet": "Unhandled exception. System.InvalidOperationException: no lane\n ---> System.IO.IOException: stuck\n   at Shop.Lane.Read() in /srv/Lane.cs:line 8\n   --- End of inner exception stack trace ---\n   at Shop.Till.Open()\n--- End of stack trace from previous location ---\n   at Shop.Program.Main()",
    "ruby": "till.rb:4:in 'Till#open': no lane (RuntimeError)\n\tfrom till.rb:9:in '<main>'",
    "php": "PHP Fatal error:  Uncaught Exception: no lane in /srv/till.php:4\nStack trace:\n#0 /srv/index.php(9): open()\n#1 {main}\n  thrown in /srv/till.php on line 4",
    "rust": "thread 'main' panicked at src/till.rs:4:5:\nno lane\nstack backtrace:\n   0: rust_begin_unwind\n   1: till::open\n             at ./src/till.rs:4:5\nnote: Some details are omitted, run with `RUST_BACKTRACE=full` for a verbose backtrace.",
    "native": "/bin/till(open+0x2a)[0x55f1a2]\n/lib/lane.so.6(+0x3c) [0x7f1a2b]",
    "dart": "Unhandled exception:\nBad state: no lane\n#0      open.<anonymous closure> (file:///srv/till.dart:4:3)\n<asynchronous suspension>\n#1      main (package:till/main.dart:9:1)",
}

RECORDS_WITH_TRACES = [
    f"2024-03-15 12:06:00,000 - till - ERROR - ring failed\n{TRACES['python']}",
    f"2024-03-15 12:06:01,000 ERROR [main] com.shop.Till: open failed\n{TRACES['java']}",
]

BROKEN = [
    '{"time":"2024-03-15T12:07:00Z","level":"error","msg":"cut he',
    '{"level":"info","msg":"one comma too many",}',
    "{'level': 'info', 'msg': 'quoted the Python way'}",
    '{"time":"teatime","msg":"m","process.pid":"n/a"}',
    '192.0.2.4 - - [15/Mar/2024:12:07:01 +0000] "GET / HTTP/1.1" OK 5 "-" "-"',
    '192.0.2.4 - - [45/Mar/2024:12:07:02 +0000] "GET / HTTP/1.1" 500 5 "-" "-"',
    '192.0.2.4 - - [15/Mar/2024:12:07:03 +0000] "GET /hal',
    '<14>1 2024-03-15T12:07:04Z kiosk pool - - [m@1 zone="a',
    "<14>1 2024-03-15T12:07:05Z kiosk",
    'level=info msg="never closed',
    "2024-13-45 12:07:06 INFO no such day",
    'queue_depth{lane="a"} many',
]

PROSE = [
    "=== doors opening ===",
    "no error was found in lane 1710504000",
    "касса закрыта 閉店",
]

RECORDS: list[str] = [
    *STRUCTURED,
    *SYSLOG,
    *WEB,
    *APPLICATIONS,
    *METRICS,
    *ENVELOPES,
    *TRACES.values(),
    *RECORDS_WITH_TRACES,
    *BROKEN,
    *PROSE,
]
