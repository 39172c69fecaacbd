"""Very large unions, measured rectangle by rectangle: on threads, through a disk, or on Dask."""
