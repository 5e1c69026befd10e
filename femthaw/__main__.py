from femthaw._cli.app import main

main()
