port: 9001
db:
  host: other.example
upstreams:
  - weight: 7
tenants:
  beta: {quota: 2}
hosts: [c]
