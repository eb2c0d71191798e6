"""What is masked in a line, and that the rest of it keeps every byte."""

import pytest
from support import event

from logview.redact.redactor import Redactor

SECRETS = Redactor(secrets=True, privacy_mask=False)
SECRET_KEYS = [
    "authorization",
    "proxy-authorization",
    "cookie",
    "set-cookie",
    "x-api-key",
    "x-api-token",
    "x-auth-token",
    "x-amz-security-token",
    "api_key",
    "access_token",
    "id_token",
    "refresh_token",
    "token",
    "password",
    "passwd",
    "secret",
    "client_secret",
    "private_key",
    "signing_key",
    "session",
    "session_id",
    "pgpassword",
    "jsessionid",
    "phpsessid",
    "jwt",
    "aws_secret_access_key",
    "secret_key",
    "secret_key_base",
    "db_pass",
    "mysql_pwd",
    "passphrase",
    "password2",
    "password_confirmation",
    "accountkey",
    "x-amz-signature",
    "ocp-apim-subscription-key",
    "wifi.psk",
    "credentials",
]


def masked(line, redactor=SECRETS):
    return event(line, filters=(redactor,)).raw


def table(text):
    """Rows of a line, `-->`, and what it becomes."""
    return [tuple(row.split("  -->  ")) for row in text.strip("\n").split("\n")]


PAIRS = table(r"""
login password=hunter2 user=ann  -->  login password=*** user=ann
login password="two words" user=ann  -->  login password="***" user=ann
login password='it''s' user=ann  -->  login password='***' user=ann
login password="a""b" user=ann  -->  login password="***" user=ann
login password = hunter2 again  -->  login password = *** again
Password      : hunter2  -->  Password      : ***
login [password]: hunter2 again  -->  login [password]: *** again
run java -Dpassword=hunter2 --token  abc -v  -->  run java -Dpassword=*** --token  *** -v
sent <w:Password Type="text">hunter2</w:Password>  -->  sent <w:Password Type="text">***</w:Password>
sent <password><![CDATA[a<b]]></password>  -->  sent <password><![CDATA[***]]></password>
sent <add key="db.password" value="a b"/>  -->  sent <add key="db.password" value="***"/>
login password=a,b;c&3!x user=ann  -->  login password=*** user=ann
login password=ab"cd)ef user=ann  -->  login password=*** user=ann
Server=db;Password=hunter2;Pooling=true  -->  Server=db;Password=***;Pooling=true
Login(user=ann, password=hunter2)  -->  Login(user=ann, password=***)
sent {User:ann Password:hunter2}  -->  sent {User:ann Password:***}
sent map[Authorization:[Bearer abc] Accept:[json]]  -->  sent map[Authorization:*** Accept:[json]]
sent {'password': 'hunter2', 'n': 1}  -->  sent {'password': '***', 'n': 1}
sent {:password=>"hunter2", :n=>1}  -->  sent {:password=>"***", :n=>1}
sent [(b'x-api-key', b'abc'), (b'host', b'h')]  -->  sent [(b'x-api-key', b'***'), (b'host', b'h')]
sent <password>hunter2</password>  -->  sent <password>***</password>
sent PASSWORD 'hunter2', unexpected token '<'  -->  sent PASSWORD '***', unexpected token '<'
tried k9Zq7x. token=k9Zq7x user=admin secret=admin  -->  tried ***. token=*** user=admin secret=***
run --password hunter2 --token=abc -v  -->  run --password *** --token=*** -v
env PGPASSWORD=abc DB_PASSWORD=def accessToken=ghi  -->  env PGPASSWORD=*** DB_PASSWORD=*** accessToken=***
GET /a?x=1&token=abc&flag#top done  -->  GET /a?x=1&token=***&flag#top done
GET /a?token=abc#top done  -->  GET /a?token=***#top done
GET /a?token=a%26b=c&x=1 done  -->  GET /a?token=***&x=1 done
GET /a?access%5Ftoken=abc&user%5Bpassword%5D=def  -->  GET /a?access%5Ftoken=***&user%5Bpassword%5D=***
GET /a?next=%2Fb%3Ftoken%3Dabc%26x%3D1&y=2  -->  GET /a?next=%2Fb%3Ftoken%3D***%26x%3D1&y=2
GET /a?token=abc==&x=1 done  -->  GET /a?token=***&x=1 done
GET /a?token=&x=1 done  -->  GET /a?token=&x=1 done
got "GET /a?token=" 200 "-"  -->  got "GET /a?token=" 200 "-"
login token= user=ann  -->  login token= user=ann
login token= abc  -->  login token= ***
login token=[abc user=ann  -->  login token=***
login token=ab(cd)ef user=ann  -->  login token=*** user=ann
""")
HEADERS = table(r"""
got Authorization: Bearer a.b-c_d status=200  -->  got Authorization: *** status=200
got authorization=Basic YTpiYw== user=ann  -->  got authorization=*** user=ann
got Authorization: Custom abc123, Accept: json  -->  got Authorization: ***, Accept: json
got Authorization: abcdef status=200  -->  got Authorization: *** status=200
got Proxy-Authorization: Digest username="a", response="b c" done  -->  got Proxy-Authorization: *** done
got Authorization: AWS4-HMAC-SHA256 Credential=a/b, SignedHeaders=host;x-date, Signature=c  -->  got Authorization: ***
curl -H 'X-API-Key: abc' -H "Authorization: Bearer def" h  -->  curl -H 'X-API-Key: ***' -H "Authorization: ***" h
X-Api-Key: two words  -->  X-Api-Key: ***
got Cookie: a=1; b=two; path=x done  -->  got Cookie: a=***; b=***; path=*** done
got Cookie: a="x y"; b=p q; c=r&s=t  -->  got Cookie: a=***; b=***; c=***
got Cookie: YWJjZA== done  -->  got Cookie: *** done
got Cookie: session=abc; token=def  -->  got Cookie: session=***; token=***
got Set-Cookie: id=7; Expires=Tue, 05 Mar 2030 07:00:00 GMT; Max-Age=9; Domain=a.test; SameSite=Lax; Secure  -->  got Set-Cookie: id=***; Expires=Tue, 05 Mar 2030 07:00:00 GMT; Max-Age=9; Domain=a.test; SameSite=Lax; Secure
got Set-Cookie: a=1; Path=/x, b=2; HttpOnly  -->  got Set-Cookie: a=***; Path=/x, b=***; HttpOnly
sent 'GET /\r\nCookie: a=1\r\nHost: h'  -->  sent 'GET /\r\nCookie: a=***\r\nHost: h'
""")
JSON = table(r"""
{"a":{"b":[{"Token":"x\"y"}]}, "n": 1.50}  -->  {"a":{"b":[{"Token":"***"}]}, "n": 1.50}
{"token":12,"secret":null,"password":true}  -->  {"token":"***","secret":"***","password":"***"}
{"session":{"id":"}","n":[1]},"ok":1}  -->  {"session":"***","ok":1}
{"Authorization":["Bearer x"],"Cookie":["a=1; b=2"]}  -->  {"Authorization":"***","Cookie":["a=***; b=***"]}
{"cookie":{"a":"x","b":2}}  -->  {"cookie":{"a":"***","b":"***"}}
{"pass\u0077ord":"x\\","caf\u00e9":"\/"}  -->  {"pass\u0077ord":"***","caf\u00e9":"\/"}
{"msg":"{\"token\":\"a\\\"b\",\"secret\":1}"}  -->  {"msg":"{\"token\":\"***\",\"secret\":\"***\"}"}
{"msg":"{\u0022token\u0022:\u0022abc\u0022}"}  -->  {"msg":"{\u0022token\u0022:\u0022***\u0022}"}
{"msg":"a\npassword=abc\nb","x":"/a?b=1\u0026token=c\u0026d=2"}  -->  {"msg":"a\npassword=***\nb","x":"/a?b=1\u0026token=***\u0026d=2"}
{"msg":"enter password: ","n":1}  -->  {"msg":"enter password: ","n":1}
{"msg":"token=","n":1}  -->  {"msg":"token=","n":1}
{"msg":"password='abc","n":1}  -->  {"msg":"password='***","n":1}
{"msg":"token=[abc","n":1}  -->  {"msg":"token=***","n":1}
{"msg":"cut {\"token\":\"abc","n":1}  -->  {"msg":"cut {\"token\":\"***","n":1}
{"h":[{"name":"Cookie","value":"a=1"},{"value":"x","key":"token"}]}  -->  {"h":[{"name":"Cookie","value":"a=***"},{"value":"***","key":"token"}]}
{"n":1,"token":"abc  -->  {"n":1,"token":"***
{"n":1,"session":{"id":"abc  -->  {"n":1,"session":"***"
{"token":"a"b","n":1}  -->  {"token":"***","n":1}
bc","token":"abc"}  -->  bc","token":"***"}
{"private_key":"-----BEGIN KEY-----\nYWJj\n-----END KEY-----\n","n":1}  -->  {"private_key":"***","n":1}
""")
URLS = table(r"""
to postgres://ann:p@ss@db:5432/x now  -->  to postgres://db:5432/x now
to amqp://ann:a/b#c@mq/ now  -->  to amqp://mq/ now
to https://x-access-token:abc@git.test/r?token=d  -->  to https://git.test/r?token=***
to ann:abc@tcp(db:3306)/x  -->  to tcp(db:3306)/x
{"u":"https:\/\/ann:abc@h\/"}  -->  {"u":"https:\/\/h\/"}
{"upstream":"http://ann:abc@pool.test:81/v2","n":1}  -->  {"upstream":"pool.test:81","n":1}
{"upstream":"ann:abc@pool.test:81"}  -->  {"upstream":"pool.test:81"}
{"u":"https://ann:abc  -->  {"u":"https://ann:***
""")
UNTOUCHED = r"""
{"tokens_used":5,"token_count":2,"secretary":"x","passwordless":true,"session.count":3}
{"msg":"no cookie","why":"authorization","more":"bad token","value":1}
{"fields":["token","password"],"upstream":"http://pool.test:81/v2","to":"ann@mail.test"}
Mar 15 12:34:56 h sshd[1]: pam_unix(sshd:session): session opened for user ann
Mar 15 12:34:56 h sshd[1]: Failed password for ann from 192.0.2.1
Mar 15 12:34:56 h gnome-session: started
2024-03-15 12:34:56.789  INFO 1 --- [main] com.shop.AuthToken       : Started
sent <p><token kind="a"/>hello</p> <i type="password" value="shown">
cannot read /etc/passwd: denied
see http://h.test:80/a@b and http://h.test/?to=ann@mail.test at 100%
at auth::token::refresh if token == other
""".strip().split("\n")


@pytest.mark.parametrize(("line", "wanted"), [*PAIRS, *HEADERS, *JSON, *URLS])
def test_only_the_secret_changes_and_only_once(line, wanted):
    assert masked(line) == wanted
    assert masked(wanted) == wanted


@pytest.mark.parametrize("line", UNTOUCHED)
def test_a_line_without_secrets_gives_the_same_event(line):
    assert event(line, filters=(SECRETS,)) == event(line)


@pytest.mark.parametrize("key", SECRET_KEYS)
@pytest.mark.parametrize("spell", [str.lower, str.upper, str.title])
@pytest.mark.parametrize("form", ["a {}=<> b", "a {}: <>", '{{"x":{{"{}":"<>"}}}}', "/p?{}=<>&b=1"])
def test_every_key_in_every_case_and_form(key, spell, form):
    line = form.format(spell(key))
    assert masked(line.replace("<>", "k9Zq")) == line.replace("<>", "***")


def test_colour_codes_neither_hide_a_key_nor_get_lost():
    line = "\x1b[36mpass\x1b[1mword\x1b[0m=\x1b[2mab\x1b[0mcd n=1"
    assert masked(line) == "\x1b[36mpass\x1b[1mword\x1b[0m=\x1b[2m***\x1b[0m n=1"


def test_more_keys_can_be_given():
    redactor = Redactor(True, False, ("card-number", "PIN"))
    assert masked("a card_number=4 pin=1 spin=2", redactor) == "a card_number=*** pin=*** spin=2"


def test_loose_text_is_masked_too():
    both = Redactor(True, True)
    assert both.text("tail --token abc client=192.0.2.7") == "tail --token *** client=192.0.2.0"


@pytest.mark.parametrize(
    "piece",
    [
        *("\\", '\\"', "token=", "token:", "token='", 'token="', '"token":[', "token=a&", "%25"),
        *("cookie: a=b ", "cookie: a; ", "://", "://a:", "a:b@tcp(", "upstream=", "<token>", "1."),
        *("<token><![CDATA[", "token><![CDATA[", "<token a=", 'key="token" value="', "token  "),
        *("Authorization: Digest a=", '"value":"', "\x1b[", "a:", "ip=1.1.1.1 ", "token=abcd "),
        *(
            "key",
            "pw.",
            "ey" + "Jaaaaaaaaa-",
            "gh" + "p_",
            "bearer+",
            "Bearer ",
            "mysql ",
            "-u a",
            "4111 ",
            "Aa",
            '=""a',
        ),
        *(
            "identified by '",
            *("password ", "db_pass a1", "name:token,", "token: |\n ", "curl -b ", "auth=a", "$6$"),
            "-----BEGIN PRIVATE" + " KEY-----",
            "a:b@",
            "password is ",
            'A":[1,',
            "key=a1B",
        ),
    ],
)
def test_repetition_does_not_stall_the_patterns(piece):
    """Quadratic work on a line of this size would not end in any useful time."""
    line = "password=k9Zq @ " + piece * (60_000 // len(piece))
    assert masked(line, Redactor(True, True)).startswith("password=*** @ ")
