import numpy as np
import pytest

from protocols.receiving.sparse import sparse_zeros


@pytest.mark.parametrize("shape", [(0, 512), (3, 512), (5000, 9)])
def test_it_behaves_as_numpys_zeros(shape):
    ours, theirs = sparse_zeros(shape, np.int64), np.zeros(shape, np.int64)
    ours[1:2] = theirs[1:2] = -7
    np.testing.assert_array_equal(ours, theirs, strict=True)
