- id: ghmm
  name: ghmm
  description: Finds typos in the prose of documents
  entry: ghmm check
  language: python
  files: (?i)\.(md|markdown|mdx|rst|html?|tex|txt)$
  require_serial: true  # one run learns the terms of all the files
