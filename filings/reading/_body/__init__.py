"""A page's body as paragraphs and tables: the one model behind drafts and rates.

`convert` is the way in. `drawing` takes words and lines from a PDF, and `geometry` puts words into rows.
Tables are found by their lines in `ruled`, by position in `unruled` and `columns`, and by text alone in
`unspaced`. `prose` joins the rest, and `model` writes it all as Markdown.
"""
