# A café's settings.
version: 1.10
hosts:
  - a,b
  - NO
labels: {TeamName: café, 0.1: x}
db:
  max-size: 5
nodes:
  - max-size: 1
  - max-size: 2
tenants:
  Acme-eu:
    max-size: 3
