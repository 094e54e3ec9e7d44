# The site. `./run docs` takes the order of the sections from here, with or without Quarto.
project:
  type: website
  output-dir: _docs

format:
  html:
    from: markdown+gfm_auto_identifiers+lists_without_preceding_blankline-citations-implicit_figures-smart
    theme: cosmo
    css: cells.css
    toc: true
    html-math-method: mathml

website:
  title: ccycles
  search: true
  page-navigation: true
  sidebar:
    style: docked
    collapse-level: 1
    contents:
      - index.ipynb
      - { section: Guide, contents: guide/* }
      - { section: Common cycles, contents: pairwise/* }
      - { section: Cliques and subsets, contents: graphs/* }
      - { section: Selection and outliers, contents: selection/* }
      - { section: Forecasting an aggregate, contents: forecast/* }
      - { section: Cointegration with breaks, contents: breaks/* }
      - { section: Temporal disaggregation, contents: disaggregation/* }
      - { section: Partitioned VARs, contents: partition/* }
      - { section: Structural models, contents: structural/* }
      - { section: Replications, contents: replications/* }
      - { section: Widgets, contents: widgets/* }
      - { section: Data and files, contents: data/* }
      - { section: Foundations, contents: core/* }
