"""Speed and quality measurements. They need an otherwise idle machine."""
