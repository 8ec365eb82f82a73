"""Tables in text files and workbooks. Importing anything here loads Arrow."""
