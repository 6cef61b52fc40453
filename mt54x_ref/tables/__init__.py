"""Tables of trades, as CSV or xlsx, into messages; and messages into the rows of such a table."""
