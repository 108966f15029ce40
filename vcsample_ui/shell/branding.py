"""The app's icon and name. They are drawn here, so that the browser fetches nothing for them."""

_BASKET = """<rect width="32" height="32" rx="7" fill="#0072B2"/>
<path d="M5 13h22l-3 13H8zM11 13l4-7M21 13l-4-7" fill="none" stroke="white" stroke-width="2.2"
 stroke-linejoin="round" stroke-linecap="round"/>
<circle cx="16" cy="19.5" r="3" fill="#E69F00"/>"""

ICON = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">{_BASKET}</svg>'
LOGO = f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 150 32" width="150" height="32">
{_BASKET}<text x="40" y="23" textLength="108" lengthAdjust="spacingAndGlyphs" fill="#2E86C8"
 font-family="sans-serif" font-size="22" font-weight="700">vcsample</text></svg>"""
