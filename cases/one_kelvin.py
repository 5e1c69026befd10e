"""The paper's figure 4: at 1 K the dissolved gas no longer keeps up with the front."""

import femthaw as ft

case = ft.Case(left=ft.Temperature(1.0), right=ft.Convection(10.0, ambient=-1.0), name="1 K")

if __name__ == "__main__":
    print(ft.solve(case))
