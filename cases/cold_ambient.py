"""The paper's figure 3: a colder ambient slows the melt."""

import femthaw as ft

case = ft.Case(right=ft.Convection(10.0, ambient=-0.02), name="cold ambient")

if __name__ == "__main__":
    print(ft.solve(case))
