"""`./run docs`: README.md and the site, from the notebooks as they are saved.

Nothing is executed. Each notebook becomes Markdown with its figures beside it (`pages`). The first
is also the README (`readme`). With the API reference (`reference`) they are rendered by Quarto or
by pandoc (`site`, with `search`), and the links of the result are checked (`links`).
"""
