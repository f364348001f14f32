"""Ways of writing that plain rules would misread: acronyms, decades, European numbers and Markdown."""
