name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # .ci/run installs what it lacks from Debian's packages, as root.
    container: node:20-bookworm
    services:
      redis:
        image: redis:7
      postgres:
        image: postgres:15
        env:
          POSTGRES_DB: test
          POSTGRES_HOST_AUTH_METHOD: trust
      mariadb:
        image: mariadb:10.11
        env:
          MARIADB_DATABASE: test
          MARIADB_ALLOW_EMPTY_ROOT_PASSWORD: "yes"
    env:
      REDIS_URL: redis://redis:6379
      DATABASE_URL: postgres://postgres@postgres:5432/test
      MYSQL_URL: mysql://root@mariadb:3306/test
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      # The checkout belongs to another user than the container's, and the install tests clone it.
      - run: git config --global --add safe.directory '*'
      - run: npm install --global npm@11
      - run: bash .ci/run
