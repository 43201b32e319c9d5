# The manual as a site: docs/theme/build writes it to site/.
site_name: ghmm
site_description: Spelling correction for search queries, sentences and documents
strict: true
validation: {anchors: warn, unrecognized_links: warn}
use_directory_urls: false

docs_dir: build/manual  # a copy, which that script makes
exclude_docs: |
  /docs/theme/*
  !/docs/theme/*.css
  /examples/*/build/
  *.egg-info/
  __pycache__/

theme:
  name: material
  font: false  # load nothing from other hosts
  features: [content.code.copy, navigation.footer, navigation.indexes, navigation.sections, search.highlight]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default}
    - {media: "(prefers-color-scheme: dark)", scheme: slate}
extra_css: [docs/theme/layout.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., plugins]
          options:
            docstring_options: {warn_missing_types: false, warn_unknown_params: false}  # "start, end:" is no one name
            docstring_section_style: list
            extensions: [docs/theme/docstrings.py]
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            show_root_full_path: false
            show_signature_annotations: true
            separate_signature: true
            show_source: false

nav:
  - Overview: README.md
  - Use it:
      - docs/start.md
      - docs/terms.md
      - docs/cli.md
      - docs/documents.md
      - docs/files.md
      - docs/tokens.md
      - docs/guarantees.md
      - docs/explain.md
      - docs/symspell.md
  - Teach it:
      - docs/catalogue.md
      - docs/completion.md
      - docs/training.md
      - docs/tuning.md
      - docs/scans.md
      - docs/languages.md
  - Deploy it:
      - docs/serve.md
      - docs/clusters.md
      - docs/sklearn.md
      - docs/performance.md
  - Extend it:
      - docs/plugins.md
      - docs/plugin-kinds.md
      - docs/plugin-batches.md
      - docs/rescorers.md
      - docs/letters.md
  - Look it up:
      - Python API:
          - docs/api/README.md
          - docs/api/ghmm.md
          - docs/api/results.md
          - docs/api/training.md
          - docs/api/evaluation.md
          - docs/api/io.md
          - docs/api/sklearn.md
          - docs/api/extras.md
          - docs/api/hmm.md
          - docs/api/hooks.md
          - docs/api/toolkit.md
          - docs/api/testing.md
      - docs/plugin-reference.md
      - docs/accuracy.md
      - docs/measures.md
  - Work on it:
      - docs/architecture.md
      - docs/bundled-models.md
      - docs/model-format.md
