// A trainee's name and key, kept across a reload. Where storage is blocked, a reloaded page joins as a new phone.

export function remembered() {
  try {
    return JSON.parse(sessionStorage.getItem(location.pathname) ?? localStorage.getItem("place")) ?? {};
  } catch {
    return {};
  }
}

export function remember(place) {
  try {
    sessionStorage.setItem(location.pathname, JSON.stringify(place));
    localStorage.setItem("place", JSON.stringify(place));
  } catch {}
}
