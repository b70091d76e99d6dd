"""The jobs as `smoothpaste` offers them: each also loads what it is given. One module a job keeps imports light."""
