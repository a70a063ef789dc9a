# SPDX-License-Identifier: GPL-2.0-only
"""Read a display timing from whatever text a user pastes.

Every form of text is first rewritten as names and numbers, such as "hactive=1366", so that one
parser serves them all. reader.py runs the steps in this order:

    spreadsheet.py  rewrites a CSV table as plain rows
    clean.py        removes mail quoting, log prefixes, comments and a patch's old lines
    arithmetic.py   works out a figure that is written as an expression
    forms.py        recognises the form, and names the numbers of modelines and the like
    notation.py     rewrites other notations, such as "344 mm x 193 mm"
    rows.py         tidies the names and the cells in the rows of a datasheet's table
    tables.py       rewrites those rows
    blocks.py       splits the text into blocks, and chooses the one with the panel's timing
    figures.py      reads a block's named numbers, using the vocabulary in names.py
    assemble.py     makes a timing of the figures, after allwinner.py has converted a fex file's
    settings.py     reads the size, the number of links and the data mapping
    clock_limits.py reads the lowest and the highest pixel clock
    power.py        reads the delays, and finds the rows with a voltage or an unread delay
    fex_wiring.py   reads the pins that a fex file names

A "figure" is one number of a timing, such as the horizontal front porch. After clean.py the text
is in lower case, and so are the patterns and their examples.

The text can be 1 MB long. Bounds such as {0,200} and most of the lookbehinds keep a pattern from
taking quadratic time.
"""
