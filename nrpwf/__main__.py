from nrpwf.cli import main

main()
