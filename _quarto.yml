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
      - 00_start_here.ipynb
      - { section: Chapters, contents: "0[1-9]_*" }
      - section: Further lessons
        contents:
          - { section: "Cliques, subsets and simulation", contents: further/0* }
          - { section: Common cycles, contents: "further/[12]*" }
          - { section: Selection and outliers, contents: "further/3[0-8]*" }
          - { section: Forecasting an aggregate, contents: [further/39*, further/4*] }
          - { section: Cointegration with breaks, contents: further/5* }
          - { section: Temporal disaggregation, contents: further/6* }
          - { section: Partitioned VARs, contents: further/7* }
          - { section: Structural models, contents: further/8* }
      - { section: Replications, contents: replications/* }
      - { section: Guide, contents: guide/* }
      - { section: Reference, contents: reference/* }
      - section: Internals
        contents:
          - internals/*
          - { section: Foundations, contents: internals/core/* }
          - { section: Data and files, contents: internals/data/* }
          - { section: Graphs, contents: internals/graphs/* }
          - { section: Common cycles, contents: internals/pairwise/* }
          - { section: Selection, contents: internals/selection/* }
          - { section: Forecasts, contents: internals/forecast/* }
          - { section: Breaks, contents: internals/breaks/* }
          - { section: Disaggregation, contents: internals/disaggregation/* }
          - { section: Partitioned VARs, contents: internals/partition/* }
          - { section: Structural models, contents: internals/structural/* }
          - { section: Widgets, contents: internals/widgets/* }
