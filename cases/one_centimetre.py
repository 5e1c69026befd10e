"""The paper's figure 10: a tube so long that the series in the Biot number fails."""

import femthaw as ft

case = ft.Case(length=0.01, name="1 cm")

if __name__ == "__main__":
    print(ft.solve(case))
