"""How every command writes its files, so that none of the user's is lost. In reading order:

- `delivery`: save and print what was solved, or else keep it in another place.
- `folder`: write into an output folder, and set aside what that would lose.
- `origin`: what a file was made from, and whether a new one may replace it.
- `record`: the list of the files that the program wrote in a folder.
- `staging`: make all of the changes to a folder, or none.
"""
