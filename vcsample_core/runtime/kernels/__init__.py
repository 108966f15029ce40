"""From a kernel's Python source to a call of its machine code.

Importing numba and loading its cache takes longer than most jobs do, so only the `compiler` does
it, in processes that `workers` starts. It makes self-contained machine code, which the `store`
keeps under the kernel's `fingerprint`, and which `calling` loads with llvmlite and runs. Where
any of that cannot work, the `fallback` is plain numba.
"""
