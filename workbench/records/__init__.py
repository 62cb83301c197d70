"""Users' records: files as rigs, spreadsheets and CFD codes write them, read into SI columns."""
