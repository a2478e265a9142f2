name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: bash .ci/run

  slow:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: npm run test:slow
      - run: npm run demo

  # Most tests assume Linux programs, so other systems are checked as a user meets them.
  install:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: node scripts/setup.mjs
      - name: Run the tests that need no other programs
        run: npx --no -- vitest run test/util test/story test/edit test/agent/mcp-protocol.test.ts
      - name: Build a demo with a terminal, a browser and every encoder
        run: node dist/cli/main.js generate hello --format mp4,webm,gif,webp
      - name: Install the package into an app, and build a demo there
        run: |
          mkdir "$RUNNER_TEMP/app"
          npm pack --ignore-scripts --pack-destination "$RUNNER_TEMP/app"
          git archive HEAD demos | (cd "$RUNNER_TEMP/app" && tar x)
          cd "$RUNNER_TEMP/app"
          npm init --yes
          npm install react@17 react-dom@17 ./demofly-*.tgz
          npx --no -- demofly doctor
          npx --no -- demofly generate tour
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: videos-${{ matrix.os }}
          path: demos/hello/recordings/final.*
