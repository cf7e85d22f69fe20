"""The second process: the page, API, metrics, diagnosis and editing. It may be slow, or crash."""
