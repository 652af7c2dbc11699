"""How methods are named on screen."""

ACRONYMS = {"lms", "psaa", "rls", "svm"}


def method_title(name: str) -> str:
    words = " ".join(word.upper() if word in ACRONYMS else word for word in name.split("-"))
    return "Automatic" if name == "auto" else words[0].upper() + words[1:]
