"""Users' files, as people save them: text, tables, other simulators' results and site lists."""
