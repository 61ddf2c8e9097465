"""Stock messages as serialized bytes, because rclpy's message objects cost more than the maths.

The format is little-endian CDR: four header bytes, then the fields in order, each number aligned
to its own size counting from the end of the header. A string is a length, then UTF-8 with a
closing zero; a sequence is a count, then its items.
"""

HEADER = b"\x00\x01\x00\x00"
