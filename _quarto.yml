project:
  type: website

format:
  html:
    theme: cosmo
    toc: true
    html-math-method: mathml

website:
  title: ccycles
  search: true
  sidebar:
    style: docked
    contents: auto
