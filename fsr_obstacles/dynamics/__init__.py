"""Noise laws, switched systems and the obstacles that follow them."""
