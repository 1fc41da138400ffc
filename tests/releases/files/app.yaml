---
x-pool: &pool {max-size: 5}
port: 9000
release: 1.10
rustLog: warn
verbose: yes
log: {path: logs/app.log}
hosts: ["a,1", NO]
labels:
  Team: core
  tier: 1
banner: ""
pin: " 007 "
motd: motd.txt
timeout: 250
mask: 600
launch: 31.12.2024
seal: aGk=
id: beef
retry: {attempts: 3, jitter: true}
sample: 75%
region: null
db:
  <<: *pool
  host: db.example
  password: pa$word
tls.cert: cert.pem
upstreams:
  - url: http://db.example
  - {url: "http://b", weight: 2}
tenants:
  Acme-eu: {quota: 1_000}
storage: {kind: minio, bucket: uploads}
