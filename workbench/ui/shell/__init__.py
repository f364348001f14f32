"""The frame around the panels: the window, its pages, menus and messages."""
