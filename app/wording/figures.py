"""Times, method names and missing figures, as the user reads them."""

NOT_MEASURED = "not measured"
ACRONYMS = {"abs", "esaf", "lms", "psaa", "rls", "svm"}


def clock_text(time_s: float) -> str:
    hours, seconds = divmod(int(time_s), 3600)
    return (f"{hours}:" if hours else "") + f"{seconds // 60:02}:{seconds % 60:02}"


def method_title(name: str) -> str:
    words = " ".join(word.upper() if word in ACRONYMS else word for word in name.split("-"))
    return "Automatic" if name == "auto" else words[0].upper() + words[1:]
