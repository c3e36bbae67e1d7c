"""Tables I and II, computed, beside the digits that the paper prints."""

from pathlib import Path

import pandas as pd

from mmsim._analytic import s_star
from mmsim._files import write_csv
from mmsim._paper.folder import Entry
from mmsim._paper.setting import law

_PRINTED_1 = {  # by exponent: delta, s*
    3.5: ("0.571", "-0.672"),
    3.6: ("0.556", "-0.71"),
    3.7: ("0.540", "-0.747"),
    3.8: ("0.526", "-0.783"),
    3.9: ("0.513", "-0.819"),
    4.0: ("0.5", "-0.854"),
    4.1: ("0.488", "-0.888"),
    4.2: ("0.476", "-0.922"),
}
_PRINTED_2 = {  # with a fixed K, and with a Poisson K
    ("p3_se", "uniform"): ("1.60", "1.51"),
    ("p3_se", "equal"): ("2.20", "1.94"),
    ("mean_se", "uniform"): ("2.76", "2.84"),
    ("mean_se", "equal"): ("2.61", "2.69"),
    ("mean_sum_se", "uniform"): ("27.6", "27.08"),
    ("mean_sum_se", "equal"): ("26.1", "25.56"),
}


def tail_parameters() -> pd.DataFrame:
    return pd.DataFrame(
        [(eta, 2 / eta, s_star(eta), *printed) for eta, printed in _PRINTED_1.items()],
        columns=["path_loss_exponent", "delta", "s_star", "paper_delta", "paper_s_star"],
    )


def spectral_efficiencies() -> pd.DataFrame:
    def value(quantity: str, power: str, kind: str) -> float:
        sir = law(power, kind)
        return sir.se_ppf(0.03) if quantity == "p3_se" else getattr(sir, quantity)

    return pd.DataFrame(
        [
            (*row, value(*row, "fixed"), value(*row, "poisson"), *printed)
            for row, printed in _PRINTED_2.items()
        ],
        columns=["quantity", "power", "fixed", "poisson", "paper_fixed", "paper_poisson"],
    )


def table_1(stem: Path) -> Entry:
    return _written(stem, tail_parameters(), "The parameter s* of Lemma 1, with delta = 2 / eta.")


def table_2(stem: Path) -> Entry:
    caption = (
        "Spectral efficiency in b/s/Hz: a user's 3rd percentile (p3_se) and mean (mean_se), and a "
        "cell's mean (mean_sum_se). 100 antennas, exponent 4, and 10 users, fixed or on average."
    )
    return _written(stem, spectral_efficiencies(), caption)


def _written(stem: Path, table: pd.DataFrame, caption: str) -> Entry:
    write_csv(stem.with_suffix(".csv"), table)
    shown = table.map(lambda cell: cell if isinstance(cell, str) else f"{cell:.5g}")
    return Entry(text=[caption], rows=shown.to_dict("records"))
