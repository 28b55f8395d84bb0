"""The Muon optimiser (Jordan et al. 2024). PyTorch's own takes no convolutions' weights."""

from collections.abc import Iterable

import torch

_MOMENTUM = 0.95


def _orthogonalised(matrix: torch.Tensor) -> torch.Tensor:
    """With all singular values near 1, by Newton-Schulz iteration."""
    if len(matrix) > matrix.shape[1]:
        return _orthogonalised(matrix.T).T
    x = matrix / (matrix.norm() + 1e-7)
    for _ in range(5):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x


class Muon(torch.optim.Optimizer):
    """Momentum with orthogonalised steps, scaled so that AdamW's rate and decay suit it."""

    def __init__(self, weights: Iterable[torch.Tensor], rate: float, decay: float) -> None:
        super().__init__(weights, {"lr": rate, "decay": decay})

    @torch.no_grad()
    def step(self) -> None:
        (group,) = self.param_groups
        for weight in group["params"]:
            mean = self.state[weight].setdefault("mean", torch.zeros_like(weight))
            mean.lerp_(weight.grad, 1 - _MOMENTUM)
            step = _orthogonalised(weight.grad.lerp(mean, _MOMENTUM).flatten(1))
            weight.mul_(1 - group["lr"] * group["decay"])
            weight.sub_(step.reshape(weight.shape), alpha=0.2 * group["lr"] * max(step.shape) ** 0.5)
