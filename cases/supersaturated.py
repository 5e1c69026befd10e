"""The paper's figure 5: the water starts with twice the gas it can hold, and gives it back."""

import femthaw as ft

air = ft.Gas()
case = ft.Case(
    initial=ft.Initial(concentration=0.055 * air.density / air.molar_mass), name="supersaturated"
)

if __name__ == "__main__":
    print(ft.solve(case))
