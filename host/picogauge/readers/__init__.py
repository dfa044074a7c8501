"""Files as people and instruments write them. Every reader opens its file through `source`."""
