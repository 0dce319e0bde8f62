"""Beamtwin fills this in when it unpacks the package, from the table that it uses itself."""

prefixes: list
prefixed: list
plain: list
