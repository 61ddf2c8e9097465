"""Live tracks: the checks of a tracker's reports, their association, and the filter."""
