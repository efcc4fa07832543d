"""A page's body as paragraphs and tables: the one model behind drafts and rates.

`convert` is the way in. `geometry` puts words into rows; `ruled`, `columns` and `unspaced` find tables by
ruling lines, by position and by text alone; `prose` joins the rest; `model` writes it all as Markdown.
"""
