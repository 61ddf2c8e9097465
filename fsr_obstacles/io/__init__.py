"""Files, bags, tracker messages and plots."""
