"""What it takes to serve the page well: static files, limits on posts, logs, servers."""
