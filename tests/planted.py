"""Texts with made-up secrets, built from pieces, and the records that can carry them."""

import base64
import json

import cbor2

from logview.event import CBOR_MARK

PLANTED = "Zq7Xw93k"
STAMP = "2024-03-15T12:34:56Z"
BODY = "Zq7Xw93kLm2Np5Rs8Tu1Vy4Ab6Cd0EfGh3Ij"
JWT = ".".join(("ey" + "JhbGciOiJub25lIn0", "ey" + "JzdWIiOiIxIn0", BODY))
CARD = "4" + "1" * 15

# Each text with <> where its secret stands, and the secret.
SHAPES = [
    *(("refused <> at the gate.", prefix + BODY) for prefix in (
        "gh" + "p_", "github" + "_pat_", "gl" + "pat-", "xo" + "xb-12-", "sk_" + "live_", "sk" + "-proj-",
        "AI" + "za", "ya" + "29.", "S" + "G.", "np" + "m_", "h" + "f_", "hv" + "s.", "wh" + "sec_",
        "AT" + "ATT3", "ts" + "key-auth-", "gs" + "k_", "sq" + "0atp-", "sh" + "pss_", "NR" + "AK-",
    )),
    ("refused <>.", JWT),
    ("GET /verify/<>/done", JWT),
    ("signed by <> today", "AK" + "IA" + "Z7" * 8),
    ("retry with Bearer <> failed", BODY),
    ("retry with Basic <> failed", base64.b64encode(b"ann:hunter2").decode()),
    ("POST https://hooks.slack.com/services/<> 200", f"T01/B02/{BODY}"),
    ("POST https://discord.com/api/webhooks/123/<> 200", BODY),
    ("POST https://api.telegram.org/bot<>/send", f"1234567:{BODY}"),
    ("open jdbc:oracle:thin:ann/<>@db:1521:shop", "hunter2"),
    ("paid with <>, thanks", CARD),
    ("paid with <> today", " ".join(("4111", "1111", "1111", "1111"))),
    ("paid with <> today", "-".join(("3782", "822463", "10005"))),
    ("ALTER USER ann IDENTIFIED WITH sha2 BY '<>';", "it''s me"),
    ("ran mysqldump -u ann -p<> shop", "hunter2"),
    ("ran sshpass -p '<>' ssh db", "two words"),
    ("ran curl -u ann:<> http://h/", "hunter2"),
    ("ran ['curl', '-u', 'ann:<>', 'h']", "hunter2"),
    ("ran ['redis-cli', '-a', '<>', 'ping']", "hunter2"),
    ("ran ['tool', '--db-password', '<>', '-v']", "hunter2"),
    ('ran ["tool", "--token", "<>"]', "hunter2"),
    ("ran [tool, --password, <>, -v]", "hunter2"),
    ("ran [--password <>]", "hunter2"),
    ("ran keytool -storepass <> -list", "hunter2"),
    ("env STRIPE_KEY=<> n=1", "hunter2"),
    ("env TOKEN_FOR_CI=<> n=1", BODY),
    ("env SMTP_PW=<> DB_PASSWORD_PROD=<> n=1", "hunter2"),
    ("env DB_PASS=<> n=1", "/123"),
    ("bad API key: <> given", "hunter2"),
    ("refused token <> today", BODY),
    ("the root password is <> today", "hunter2"),
    ("GET /back?code=<>&state=3", BODY),
    ("login user=ann pass=<> n=1", "hunter2"),
    ("open Uid=ann;Pwd=<>;Pooling=true", "hunter2"),
    ("GET /map?key=<>&z=3", BODY),
    ("GET /blob?sv=1&sig=<>&z=3", BODY + "%3D"),
    ('got {"auth":"<>"}', BODY),
    *((text, "hunter2") for text in (
        "got basic.auth.user.info=<> n=1",
        "ran curl -uann:<> h", "ran curl --proxy-user ann:<> h", "ran curl -b 'id=<>' h",
        "ran mariadb-dump -uroot -p'<>' shop", "ran mongosh -u ann -p <> shop",
        "ran sqlcmd -U sa -P <> -Q x", "ran ldapsearch -D cn=a -w <> -b x", "ran az login -u a -p <> -t x",
        "ran smbclient //h/s -U ann%<> -c ls", "ran redis-server --requirepass <> --port 1",
        "read requirepass <> today", "read bindpw <> today", "step ENV DB_PASSWORD <> done",
        "ran aws configure set aws_secret_access_key <> today", "read login ann password <> today",
        'login with password "<>" failed', "got | password | <> | today", "env PASSWORD_DB=<> AUTH_SALT=<> n=1",
        "ALTER USER ann PASSWORD E'<>';", "CREATE USER ann IDENTIFIED BY <>;",
        "SET PASSWORD FOR 'ann'@'%' = '<>';", "SET PASSWORD FOR ann = PASSWORD('<>');",
        'got <property name="db.password"><></property>', "got <name>db.password</name><value><></value>",
        "got &lt;password&gt;<>&lt;/password&gt;", "got EnvVar{Name:DB_PASSWORD,Value:<>,From:nil}",
        "got ParameterKey=DbPassword,ParameterValue=<> n=1", 'got s:8:"password";s:7:"<>";',
        'ran argc=3 a0="tool" a1="--password" a2="<>"',
    )),
    *(("env DB_PASSWORD=<> n=1", secret) for secret in ("k9}!Zq7x", "k9'#Zq7x", "k9Zq7x&Q")),
    *((text, "ann:hunter2") for text in ("connect auth=<> n=1", 'got {"http_auth":"<>"}')),
    ("ALTER USER ann PASSWORD <>;", "$$hunter$$"),
    ("stored ann:<>:19000", "$6" + "$salt$" + BODY),
    ("Unseal Key 2: <> of 5", BODY),
    ("got {&quot;password&quot;:&quot;<>&quot;}", "two words"),
]  # fmt: skip
WRAPPERS = [
    lambda text: f"2024-03-15 12:34:56 INFO {text}",
    lambda text: f"Mar 15 12:34:56 web app[7]: {text}",
    lambda text: f"level=info msg={json.dumps(text)}",
    lambda text: json.dumps({"msg": "m", "note": text}),
    lambda text: json.dumps({"log": json.dumps({"msg": text}) + "\n", "stream": "stdout", "time": "2024-03-15T12:34:56Z"}),
    lambda text: 'time,level,message\n2024-03-15T12:34:56Z,info,"{}"'.format(text.replace('"', '""')),
    lambda text: 'time,message\n2024-03-15T12:34:56Z,"{}"'.format(json.dumps({"msg": text}).replace('"', '""')),
]  # fmt: skip
HARMLESS = f"""
commit 3f786850e387550fdab836ed7e6dc881de23001b trace_id=4bf92f3577b34da6a3ce929d0e0e4736
key=0f8fad5b-d9cb-469f-a165-70867728950e cache_key={BODY} PRIMARY_KEY=id public_key={BODY}
tests_passed=12 pass=3 bypass=off PWD=/srv/shop proxy_pass=http://pool --- PASS: TestCart
token_id={BODY} password_file=/run/db max_tokens=900 session_timeout=30s key=cart:7
auth: failed, invalid credentials: expired, signature=ET-POLICY-2 for the bearer of news
span_id={CARD} blk_{CARD} 0.{CARD} {CARD[:-1]}2 at 1710506096789012
Basic Authentication failed for task-{"a" * 20} in ASIA_PACIFIC_REGION_1
psql --no-password shop; docker run -u 1000:1000 image:tag@sha256:12/a; mysql -P 3306
call sip:ann@pbx:5060/a about /home/Ann/Documents/Projects/Shop
secret "db-creds-v2" not found, session 4f3a2b opened, password expired, password 2024-03-15
auth=1/1 auth=oauth2 auth=NTLMv2 auth: Error: PASSWORD_MIN_LENGTH=12 secret_ttl=3600s
docker run --name mongo -p 27017:27017 mongo; PASS cart2.test.js; private_key /etc/k2.pem
INFO:app.auth:login:ok action=change_password user42 password_policy=pbkdf2
2024-03-15 12:00:00 INFO auth: OAuth2Provider starts mongod after mkdir -p /data/db
AbstractSingletonProxyFactoryBean
-----BEGIN CERTIFICATE-----
""".strip().split("\n")


def docker(*pieces):
    lines = ({"log": piece, "stream": "stdout", "time": STAMP} for piece in pieces)
    return "\n".join(json.dumps(line, separators=(",", ":")) for line in lines)


def cri(*pieces):
    return "\n".join(
        f"{STAMP} stdout {'F' if piece.endswith(chr(10)) else 'P'} {piece.rstrip(chr(10))}"
        for piece in pieces
    )


def otlp(resource, record):
    batch = {"resource": {"attributes": resource}, "scopeLogs": [{"logRecords": [record]}]}
    return json.dumps({"resourceLogs": [batch]})


PAIRS = [
    *("password=@", 'Token="a @"', "api-key: @", "Authorization: Bearer @", "Cookie: a=@; b=@"),
    *("Set-Cookie: a=@; Secure", '{"secret":"@"}', '{"session":{"id":["@"]}}', "{'passwd': '@'}"),
    *("https://ann:@\0h.test/", "/p?a=1&id_token=@", 'Authorization: Digest a="b", response=@'),
    *('{"to\\u006ben":"@"}', "\x1b[1msecret\x1b[0m=@", "Authorization: Basic @="),
    *("password\t= @", "password =\t@", "password:\t@", "password   : @", "-Dpassword=@"),
    "password\t=\t@",
    '<add key="token" value="@"/>',
    *('<password type="a">@</password>', "<password><![CDATA[@]]></password>"),
]
CARRIERS = [
    lambda text: text,
    lambda text: f"2024-03-15 12:34:56 DEBUG {text}",
    lambda text: f"2024-03-15 12:34:56,001 - app - INFO - got {text} today",
    lambda text: f"INFO:{text}",
    lambda text: f"<14>Mar 15 12:34:56 web {text}",
    lambda text: f"<14>1 {STAMP} web app 1 - [a@1 note={json.dumps(text)}] {text}",
    lambda text: f"ts={STAMP} level=info msg={json.dumps(text)}",
    lambda text: f"{STAMP} INFO [main] {text}",
    lambda text: f'192.0.2.1 - - [15/Mar/2024:12:34:56 +0000] "GET /" 200 1 {json.dumps(text)} "-"',
    lambda text: f"hits_total{{note={json.dumps(text)}}} 1",
    lambda text: f"# HELP hits_total {text}\nhits_total 1",
    lambda text: f"KeyError: {text}\n    at f (a.js:1:2)\n    at g {text}",
    lambda text: json.dumps({"msg": text}),
    lambda text: json.dumps({"msg": "m", text: 1, "list": [[text]], "service": text}),
    lambda text: json.dumps({"time": text, "process.pid": "x" * 185 + " " + text}),
    lambda text: json.dumps({"msg": json.dumps({"body": json.dumps({"a": text})})}),
    lambda text: json.dumps({"msg": text})[:-2],
    lambda text: json.dumps({"msg": "m", "a": {"b": text}}, indent=2),
    lambda text: json.dumps({"type": "client", "error": text, "more": {"a": text}}),
    lambda text: json.dumps({"event": {"note": text}, "source": text, "fields": {"a": text}}),
    lambda text: json.dumps({"Timestamp": 1, "Body": [text], "SeverityText": text}),
    lambda text: json.dumps({"MESSAGE": list(text.encode()), "__REALTIME_TIMESTAMP": "1710506096000000"}),
    lambda text: otlp([{"key": "a", "value": {"stringValue": text}}], {"body": {"stringValue": text}}),
    lambda text: CBOR_MARK + cbor2.dumps({"message": text}).hex().encode(),
    lambda text: docker(text + "\n"),
    lambda text: docker(json.dumps({"msg": text}) + "\n"),
]  # fmt: skip


def plant(pair):
    return pair.replace("@", PLANTED).replace("\0", "@")
