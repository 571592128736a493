// Model-labelled examples of what must be hidden and what must stay readable. The names and shapes are
// those of HTTP clients, database drivers, cloud SDKs, mailers, OAuth and command lines. All secrets are made up.

const words = (text) => text.trim().split(/\s+/);
const filler = (length) => "aB3dE5fG7hJ9kL2mN4pQ6rS8tU1vW0xYz".repeat(4).slice(0, length);
const base64url = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

export const SECRET = ["hun", "ter2"].join("");
export const RANDOM = filler(32);

export const SECRET_KEYS =
  words(`dbPassword password_confirm passwordConfirmation newPassword old_password password2
  passwordHash PGPASSWORD MYSQL_PWD DB_PASS smtpPass userPw passwordSalt id_token_hint pass pwd passphrase passcode userPasswd id_token x-auth-token
  x-csrf-token csrftoken authToken sessionToken x-amz-security-token GITHUB_TOKEN NPM_TOKEN botToken resetToken
  bearerToken oauth_token_secret accessTokens tokenValue STRIPE_SECRET_KEY STRIPE_KEY signingKey secretAccessKey
  AWS_SECRET_ACCESS_KEY SECRET_KEY_BASE encryptionKey masterKey licenseKey sshKey privateKeyPem x-goog-api-key
  OPENAI_API_KEY API_KEY_STRIPE apiKeys SUPABASE_SERVICE_ROLE_KEY Ocp-Apim-Subscription-Key AccountKey MAILCHIMP_KEY
  secretkey webhookSecret JWT_SECRET client_secret_v2 SecretString secrets sessionId session_id JSESSIONID connect.sid
  cookies cookieHeader authHeader authorizationHeader auth _auth //registry.example.com/:_authToken credentials creds
  jwt otp totpSecret cvv mnemonic seedPhrase code_verifier authorizationCode recoveryCodes tokenForUser user[password]
  LDAP_BINDPW rootpw pfx`);

export const HARMLESS_KEYS =
  words(`tokenCount max_tokens prompt_tokens tokens token_type tokenExpiresAt tokenUrl
  tokenizer nextPageToken NextToken ContinuationToken cancelToken clientRequestToken syncToken timeToFirstToken costPerToken secretName
  secretId secret_arn secretary secret_scanning passwordChangedAt passwordLength passwordPolicy passwordResetUrl
  PASSWORD_MIN_LENGTH PASSWORD_FILE passwordless passport passenger bypass compass boardingPass passed cacheKey
  publicKey PUBLIC_KEY STRIPE_PUBLISHABLE_KEY primaryKey foreignKey partitionKey sortKey idempotencyKey routingKey
  CACHE_KEY objectKey s3Key key keys keyId keyword keyboard monkey hotkey apiKeyId apiKeyName privateKeyPath
  Sec-WebSocket-Key author authority authorizedAt authMethod authProvider authenticated www-authenticate oauthScopes
  sessionCount sessionDuration session cookieName COOKIE_DOMAIN cookieConsent credentialType jwtIssuer code statusCode
  zipCode errorCode pinned shipping signature sid accountSid client_id /api/token userId`);

/** Text in which `§` stands for the secret, and is all that may be replaced. */
export const SECRET_TEXTS = String.raw`
postgres://app:§@db:5432/x
cannot reach mongodb+srv://app:§@c0.example.net/x?retryWrites=true now
redis://:§@cache:6379
amqps://ada@example.com:§@mq/vhost
a smtp://u:§@h and b ftp://v:§@i
{"db":"mysql://root:§@db/x","owner":"ada@example.com"}
app:§@tcp(db:3306)/shop
jdbc:postgresql://db/x?user=app&password=§&ssl=true
/callback?access_token=§&state=1
https://h.test/#id_token=§
https://h.test/a?api-key=§
https://s3.test/o?X-Amz-Expires=60&X-Amz-Signature=§
https://blob.test/c?sv=2024&sig=§
/login?next=https%3A%2F%2Fh.test%2F%3Ftoken%3D§%26a%3D1
user%5Bpassword%5D=§&user%5Bname%5D=ada
grant_type=client_credentials&client_secret=§
jdbc:oracle:thin:scott/§@db:1521:x
Invalid API key: §
Key (api_key)=(§) already exists
Server=db;User Id=sa;Password=§;Encrypt=true
Driver=x;Uid=sa;Pwd=§;
AccountName=shop;AccountKey=§;EndpointSuffix=core.test
host=db user=app password=§ dbname=x
PGPASSWORD=§ psql -h db
export GITHUB_TOKEN="§"
aws_secret_access_key = §
{"user":"ada","password":"§"}
{"user":"ada","password": §}
{"user":"ada","password":"§
{"body":"{\"refresh_token\":\"§\"}"}
{ user: 'ada', dbPassword: '§' }
{'api_key' => '§'}
User(name=ada, password=§)
password: §
login failed, token: § for ada
x-api-key: §
Authorization: Bearer §
authorization: token §
Proxy-Authorization: Basic §
Cookie: §
sent Bearer § to the API
<password>§</password>
deploy --token=§ --force
deploy --password § --force
deploy --api-key '§'
mysqldump -u root -p§ shop
docker login -u ada -p § registry.test
redis-cli -h cache -a § ping
curl -u ada:§ https://h.test
UPDATE users SET password = '§' WHERE id = 1
CREATE USER app IDENTIFIED BY '§'
ALTER ROLE app WITH PASSWORD '§'
INSERT INTO users (email,password) VALUES ('a','§')
insert into "users" ("name", "api_key") values ('it''s, (a)', '§'), ('b', '§') returning id
INSERT INTO t (password_hash, n) VALUES (md5('§'), 1)
Failing row contains (§).
Key (email)=(§) already exists.
Duplicate entry '§' for key 'users.email'
E11000 duplicate key error collection: shop.users index: email_1 dup key: { email: § }
Cast to Number failed for value "§" (type string) at path "password"
invalid input value for enum mood: "§"
malformed array literal: "§"
date/time field value out of range: "§"
value "§" is out of range for type integer
Token "§" is invalid.
Expected ":", but found "§".
JSON data, line 1: §
unnamed portal parameter $1 = '§'
String or binary data would be truncated in table 't', column 'c'. Truncated value: '§'.
Conversion failed when converting the nvarchar value '§' to data type int.
"user.password" with value "§" fails to match the required pattern: /a/
GET /reset-password/§ 200
https://shop.test/account/password/reset/§?lang=en
https://weather.test/now?q=Oslo&appid=§
<token><![CDATA[§]]></token>
`
  .trim()
  .split("\n");

export const ODD_PASSWORDS = [
  "pa/ss",
  "p@ss",
  "p#s?s",
  "p:ss",
  "123/ss",
  "p@s/s",
  "pa ss",
  "p\"s's",
  "pä%zz",
];

export const SHAPES = [
  [base64url({ alg: "HS256" }), base64url({ sub: "1" }), filler(43)].join("."),
  ["-----BEGIN RSA PRIVATE", `KEY-----\n${filler(64)}\n-----END RSA PRIVATE`, "KEY-----"].join(" "),
  ...words(
    "sk_live_ sk_test_ rk_live_ whsec_ ghp_ gho_ ghs_ github_pat_ glpat- npm_ hf_ gsk_ shpat_ dop_v1_",
  ).map((prefix) => prefix + filler(36)),
  ...words("sk- sk-proj- sk-ant-api03- AIza ya29. GOCSPX- hvs. dckr_pat_ lin_api_ pypi-Ag").map(
    (prefix) => prefix + filler(36),
  ),
  ["", "2b", "12", filler(53)].join("$"),
  ["", "argon2id", "v=19", "m=65536,t=3,p=4", filler(22), filler(43)].join("$"),
  ["xoxb", "1234567890", filler(24)].join("-"),
  ["AK", "IA", "ABCDEFGH23456789"].join(""),
  ["SG", filler(22), filler(43)].join("."),
];

export const HARMLESS_TEXTS = `
token expired
Missing secret: DB_PASSWORD
missing token: AWS_S3_SESSION_TOKEN, see the guide
Updating cookie: 0.6.0 -> 0.7.0 in package.json
Missing cookie: SESSION_ID
deploy --token "$TOKEN" --password '\${DB_PASS2}' --api-key %KEY%
ENABLE_AUTH=1
"age" with value "x" fails to match the required pattern: /a/
token: expired
token: 5 left
pass=12 fail=0 auth=success
password.length=8
Reset password: https://h.test/reset
primary key: id
invalid token: signature does not match
Invalid password: must be 8 characters
failed to refresh token: ECONNRESET
could not read secret: Error: not found
password reset requested by ada@example.com
password authentication failed for user "app"
Access denied for user 'app'@'10.0.0.1' (using password: YES)
"password" is required
Unexpected token '<', "<!DOCTYPE "... is not valid JSON
Unexpected token: }
SELECT * FROM users WHERE password = $1
UPDATE users SET token = ? WHERE id = ?
WHERE u.api_key = :key
JOIN t ON s.token = t.token
const token = getToken()
if (password == null) return
password=
token=<your token>
password=****
ssh://git@host/repo.git
ssh://git@host:22/repo.git
git@github.com:shop/api.git
https://registry.test:443/@scope/pkg
http://localhost:3000/users?email=ada@example.com
http://[::1]:8080/a@b
redis://cache:6379 is owned by ops@example.com
http://auth:8080/health
mailto:ada@example.com
node:20@sha256:0123456789abcdef0123456789abcdef
https://h.test/items?page=2&nextPageToken=abc123&sort=key
https://h.test/?key=color&code=DE
https://api.test/repos/a/b/keys{/key_id}
arn:aws:secretsmanager:eu-west-1:123456789012:secret:prod/db
    at verify (/srv/app/src/token:12:9)
cache miss for session:42
max_tokens=256 tokenCount=12
{"token_type":"Bearer","expires_in":3600}
{"hasPassword":true,"secretName":"db"}
Bearer token is missing
WWW-Authenticate: Bearer realm="api"
Authorization: missing
the Basic plan renews monthly
the bearer of bad news
the --password flag is required
docker login --password-stdin registry.test
docker run -p 8080:80 -u 1000:1000 app
mkdir -p build && ls -a build
mysql -u root -p shop
3f2504e0-4f89-41d3-9a0c-0305e82c3301
da39a3ee5e6b4b0d3255bfef95601890afd80709
sha512-z4PhNX7vuL3xVChQ1m2AB9Yg5AULVxXcg/SpIdNs6c5H0NE8XYXysP+DGNKHfuwvY7kxvUdBeoGlODJ6+SfaPg==
-----BEGIN PUBLIC KEY-----MFkwEwYHKoZIzj0CAQ-----END PUBLIC KEY-----
ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIK0wmN ada@laptop
pk_live_aB3dE5fG7hJ9kL2mN4pQ6rS8
task-management-service-deployment-2026
sk-learn-is-a-library-for-machine-learning
npm_config_user_agent_and_other_settings
eyJwYWdlIjoyLCJzaXplIjo1MH0
Unable to refresh access token: invalid_grant
could not verify token: TOKEN_EXPIRED
PASS: renders the list
--- PASS: TestList (0.00s)
expected <token>, got EOF
usage: login <user> <password> [--force]
INSERT INTO users (email, password) VALUES ($1, $2), (?, DEFAULT)
INSERT INTO orders (id, note) VALUES (7, 'gift')
/reset-password/:token
/reset-password/success
/src/reset-password/index.ts
/store?appid=440
cache_write_tokens=1536
"tough-cookie": "^5.1.1"
`
  .slice(1, -1)
  .split("\n");

export const HARMLESS_VALUES = [
  { hasPassword: true, isSecret: false, resetToken: null },
  { credentials: "include", "access-control-allow-credentials": "true" },
  { cache_write_tokens: 1536, access_tokens: 2, secrets: 3 },
  { fromToken: "USDC", toToken: `0x${"a1".repeat(20)}` },
  { "tough-cookie": "^5.1.1", "js-cookie": "3.0.5", "express-jwt": "~8.4" },
  { PWD: "/srv/app", OLDPWD: "/srv" },
  { ENABLE_AUTH: "1", REQUIRE_PASSWORD: "0" },
  { pass: 12, fail: 0, pin: 17 },
  { auth: { user: "ada" }, session: { views: 3 } },
  { required: ["password", "email"], columns: ["id", "token", "createdAt"] },
  { argv: ["--password", "--verbose", "--token-file", "a.txt", "-p", "8080"] },
  { env: [{ name: "PORT", value: "80" }] },
];

/** Text in which what stands between « and » is personal data. The numbers are the issuers' own examples. */
export const PERSONAL_TEXTS = `
mail «ada.l+shop@mail.example.co.uk», then wait
From: Ada <«ada@example.com»>
/users?who=«ada%40example.com»&page=2
«józef@example.pl»
paid with «4111111111111111».
card «5555 5555 5555 4444» declined
«3782-822463-10005»
call «+44 20 7946 0958» today
call «(415) 555-0132» or «415-555-0133»
to «+14155550132»
from «203.0.113.7»:443
from [«2001:db8::8a2e:370:7334»]
«DE89 3704 0044 0532 0130 00» EUR
«GB82WEST12345698765432»
call «1-202-555-0143» or «1 (202) 555-0143»
«4222222222222» or «6205500000000000004» or «6205 5000 0000 0000 004»
«4111\u00a01111\u00a01111\u00a01111» or «4111 1111 1111 1111» 123
pay «de89370400440532013000» or «gb82 west 1234 5698 7654 32» for this one
«be68 5390 0754 7034» from here
«o'neil@example.com» and '«ada@example.com»'
ssn on file: «123-45-6789»
`
  .trim()
  .split("\n");

export const IMPERSONAL_TEXTS = `
pkg@1.2.3
@scope/pkg@1.0.0-alpha.beta
logo@2x.png
git@github.com:shop/api.git
postgres://app@db.example.com/shop
version 1.2.3.4
Chrome/120.0.0.0 Safari/537.36
listening on 127.0.0.1:3000 and ::1
2026-01-02T03:04:05.678+01:00
2026-01-02 03:04:05 +0100
1767323045678 1767323045678901
order 4111111111111112
order 112-3456789-1234567
1.0.0+20130313144700
balance +1234567.89
3f2504e0-4f89-41d3-9a0c-0305e82c3301
00:1a:2b:3c:4d:5e
std::vector::at
DE00 3704 0044 0532 0130 00
900-12-3456
0.4111111111111111
grew by +56071120 bytes, then +5607112000 bytes, then +56071120
Package~amd64~~6.1.1.0
numpy>=1.2.3.4
`
  .trim()
  .split("\n");
