"""Maps a function over batches, on threads or on a Dask cluster."""
