"""Drawing a document: on a terminal, as a page, as Markdown, or for the workbench."""
