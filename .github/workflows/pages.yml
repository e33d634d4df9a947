# Tests the site in Chromium, and publishes it to GitHub Pages. Untried: it has never been run on GitHub.
# First, in the repository's settings, under Pages, set the source to GitHub Actions.
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: true

jobs:
  build-and-test:
    runs-on: ubuntu-24.04
    # The tests use Debian's Chromium. Ubuntu's package is only a snap.
    container: rust:1-bookworm
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - uses: actions/cache@v5
        with:
          path: target
          key: site-${{ hashFiles('Cargo.lock', 'Cargo.toml') }}
      - run: CARGO_TARGET_DIR=$PWD/target scripts/test-web
      # The very files that were tested.
      - uses: actions/upload-pages-artifact@v5
        with:
          path: target/browser/site

  publish:
    needs: build-and-test
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
