"""The paper's base case (its figure 2): 5 mK on either side of the melting point."""

import femthaw as ft

case = ft.Case(name="base case")

if __name__ == "__main__":
    print(ft.solve(case))
