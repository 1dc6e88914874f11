"""From daily totals to shorter steps, in the shapes that a recording gauge has seen."""
