"""The Excel door: the add-in, and the live workbook behind its button.

Only what both of xlwings' desktop engines implement is used, and only on ranges of one area: the macOS
engine cuts a longer address short without a word.
"""
