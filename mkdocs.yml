site_name: mt54x-ref
site_description: The open reference for SWIFT MT540-547 securities settlement messages
# Only the page for unknown addresses needs this. Every other link is relative.
site_url: !ENV [MT54X_SITE_URL, null]
copyright: >-
  Not Swift's validator, and not affiliated with Swift or with any publisher of the guides.
  A custodian's current documentation prevails.
strict: true
# For a bare `mkdocs build`, which empties its folder. `mt54x site` names its own.
site_dir: build/mkdocs
hooks:
  - mt54x_ref/site/hook.py

theme:
  name: material
  # Web fonts would be a request to another host, as would a repository link.
  font: false
  favicon: assets/icon.svg
  icon:
    logo: material/swap-horizontal-bold
  features:
    - content.code.copy
    - navigation.path
    - navigation.prune
    - navigation.tabs
    - toc.follow
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: custom
      accent: custom
      toggle: { icon: material/weather-night, name: Switch to dark }
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: custom
      accent: custom
      toggle: { icon: material/weather-sunny, name: Switch to light }

extra:
  generator: false
extra_css:
  - assets/site.css
  - assets/tables.css
  - assets/messages.css
  - assets/look-up.css
  - assets/print.css
extra_javascript:
  - assets/site.js

plugins:
  - search:
      # A tag, a qualifier and a BIC are each a word of `:95P::PSET//DTCYUS33`.
      separator: '[\s\-,:;!=\[\]()"`/]+|\.(?!\d)|&[lg]t;'
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            members_order: source
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            docstring_section_style: list
            inherited_members: true
            show_if_no_docstring: true
            filters: ["!^_"]

markdown_extensions:
  - admonition
  - attr_list
  - md_in_html
  - pymdownx.details
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.tabbed: { alternate_style: true }
  - toc: { permalink: true, toc_depth: 3 }

not_in_nav: /case.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# The hook makes the pages that docs/ lacks, and puts lists of pages in place of `generated:NAME`.
nav:
  - Start:
      - Home: index.md
      - Settlement in ten minutes: introduction.md
      - The life of one trade: one-trade.md
      - Glossary: glossary/index.md
      - Limits: limits.md
      - Upgrading: upgrading.md
  - Playground:
      - Check a message: playground.md
      - Build a message: builder.md
  - Markets:
      - All routes: profiles/index.md
      - generated:markets
      - Beyond the message:
          - generated:notes
  - Standard:
      - Message types:
          - Overview: types/index.md
          - generated:types
      - Fields:
          - Overview: fields/index.md
          - generated:fields
      - Statuses and reasons: statuses/index.md
      - Rules: rules/index.md
      - MT to ISO 20022 mapping: reference/mapping.md
      - MT and XML side by side: reference/side-by-side/index.md
  - Examples:
      - All examples: examples/index.md
      - generated:examples
      - Errata: errata/index.md
  - Tools:
      - Validate: validate.md
      - Files as they come: files.md
      - Tables in and out: tables.md
      - Status advices: status.md
      - ISO 20022: xml.md
      - Convert: convert.md
      - Channels: channels.md
      - Confirm: confirm.md
      - Reconcile: reconcile.md
      - Match: match.md
      - Publish your guide: own-guide.md
      - Your own profile: own-profile.md
      - Command line: cli.md
      - Python API: api.md
      - Build and host the site: hosting.md
      - Performance: performance.md
      - Architecture: architecture.md
  - Vendors:
      - Test your parser: vendors/tutorial.md
      - The protocol: vendors/protocol.md
      - Running the pack: vendors/running.md
      - A custodian's own rules: vendors/own-rules.md
      - The case format: vendors/cases.md
      - Implementations: conformance/matrix.md
      - Open-source parsers: vendors/peers.md
      - The reference's report: conformance/report.html
      - A failing report: conformance/sample/report.html
  - Auditors:
      - Tracing a rule: auditors.md
      - Coverage:
          - All guides: coverage/index.md
          - generated:coverage
      - Market rules: market-rules/index.md
      - generated:changes
      - Compare two routes: compare/index.md
      - Credit Suisse, 2007 and 2021: comparison/index.md
