"""The Underlay dashboard and its commands."""

# For BLAS, before NumPy loads: the processes already fill the cores, and spare threads spin.
SINGLE_THREADED = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
