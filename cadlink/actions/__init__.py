"""The rules of EN 1990, EN 1991 and EN 1998 on actions and their combinations. They know no file format."""
