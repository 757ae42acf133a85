"""The page that replays a recording, or follows and steers a run."""
