"""What a column's name suggests that it holds, in the languages of common till exports."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache


class Role(Enum):
    BASKET = "basket"
    CUSTOMER = "customer"
    ID = "id"
    DATE = "date"
    ITEM = "item"
    ITEM_CODE = "item code"
    CATEGORY = "category"
    QUANTITY = "quantity"
    DETAIL = "detail"


ITEM_ROLES = (Role.ITEM, Role.ITEM_CODE, Role.CATEGORY)
KEY_ROLES = (Role.BASKET, Role.CUSTOMER, Role.ID)


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().replace("ł", "l").replace("º", "o"))
    return "".join(letter for letter in letters if letter.isalnum())


def _any_of(words: str) -> str:
    return f"(?:{'|'.join(map(_plain, words.split()))})"


_CODE = _any_of(
    "id ids no nr n num number nummer numero code codigo codice cod kod key ref reference sk "
    "identifier uuid номер код 编号 号 番号 コード 번호"
)
_NAME = _any_of(
    "name names description desc descr title label nom nombre nome naam nazwa bezeichnung "
    "beschreibung descripcion descrizione descricao designation libelle omschrijving "
    "наименование название 名称 名 명"
)
_LIST = _any_of("list lists set sets purchased bought ordered sold liste lista contents")
_LINK = _any_of("de du del di do da of s")
_SUBJECTS = {
    Role.BASKET: "transaction trans txn trx tx tid basket order invoice receipt bill ticket cart "
    "session usersession visit sale salesorder purchase purchaseorder document check "
    "bon kassenbon beleg "
    "rechnung bestell bestellung auftrag warenkorb transaktion einkauf commande facture panier "
    "pedido factura fatura transaccion transacao compra cesta venta venda ordine scontrino "
    "transazione fattura bestelling transactie zamowienie "
    "paragon paragonu cupom transakcja siparis fis fatura "
    "transaksi kvitto чек чека заказ заказа транзакция 订单 交易 注文 取引 伝票 주문",
    Role.CUSTOMER: "customer cust member user client household shopper buyer account visitor "
    "person patient student card kunde kunden cliente klant klient usuario utilisateur musteri "
    "клиент клиента покупатель 客户 用户 会员 顧客 고객",
    Role.ITEM: "item product prod article goods stock material lineitem menuitem movie film book "
    "song track artist page course drug tag ingredient artikel produkt ware produit producto "
    "articulo produto artigo prodotto articolo prodotti towar urun produk barang vara товар товара "
    "товары продукт 商品 产品 品目 상품",
}
_SUBJECT_PATTERNS = {
    role: re.compile(
        rf"(?P<before>{_CODE}|{_NAME}|{_LIST})?{_LINK}?{_any_of(words)}(?P<plural>s|en|n|e)?"
        rf"(?P<after>{_CODE}|{_NAME}|{_LIST})?"
    )
    for role, words in _SUBJECTS.items()
}
_WHOLE_NAMES = {
    Role.ID: re.compile(
        rf"(?:row|line|record|s|sr|serial)?{_CODE}|index|row|indexlevel\d|unnamed0"
    ),
    Role.ITEM: re.compile(_NAME),
    Role.ITEM_CODE: re.compile(rf"{_any_of('sku upc ean gtin asin isbn plu barcode')}{_CODE}?"),
    Role.CATEGORY: re.compile(
        "(?:product|item)?"
        + _any_of("category subcategory department aisle brand kategorie categorie categoria")
        + f"(?:{_CODE}|{_NAME})?"
    ),
}
_WORDS = {
    Role.QUANTITY: "qty qnt quantity quantities menge anzahl stück quantité qté cantidad "
    "quantità qtà quantidade qtd qtde cant aantal antal "
    "ilość adet miktar jumlah количество 数量 수량 units count",
    Role.DATE: "date time datetime timestamp day datum zeit uhrzeit fecha hora heure tarih "
    "tanggal дата время 日期 时间 日付 날짜",
    Role.DETAIL: "price cost total amount value discount revenue country store shop region "
    "city size length preis betrag filiale prix montant precio importe prezzo preço цена сумма",
}
_WORD_ROLES = {_plain(word): role for role, words in _WORDS.items() for word in words.split()}
_PLACE = re.compile(
    f"(?:{_CODE}|sales)?"
    + _any_of(
        "store shop branch outlet till register terminal pos filiale kasse magasin caisse tienda "
        "sucursal caja loja negozio sklep магазин касса 门店 店舗"
    )
    + f"(?:{_CODE}|{_NAME})?"
)
_ALSO_GOODS = {"book", "card", "cart", "film", "ticket", "stock", "date", "tag", "movie", "page"}
_COMPOUND_ENDS = re.compile(r".+(?:(?P<quantity>qty|quantity|menge)|(?P<date>datum|timestamp))")


@lru_cache(maxsize=4096)
def role_of(name: str) -> Role | None:
    """
    >>> [role_of(name).value for name in ("InvoiceNo", "Artikel-Nr.", "ORDER DATE", "id_cliente")]
    ['basket', 'item code', 'date', 'customer']
    """
    name = re.sub(r"(?<=\w\w) ?[(\[]\w{2,}[)\]]$", "", name[:60])  # A type or a unit.
    plain = _plain(name)
    if name == "#":
        return Role.ID
    for role, pattern in _SUBJECT_PATTERNS.items():
        if found := pattern.fullmatch(plain):
            coded = any(re.fullmatch(_CODE, found[end] or "") for end in ("before", "after"))
            return Role.ITEM_CODE if role is Role.ITEM and coded else role
    for role, pattern in _WHOLE_NAMES.items():
        if pattern.fullmatch(plain):
            return role
    return _role_of_words(name, plain)


def _role_of_words(name: str, plain: str) -> Role | None:
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:60]))
    roles = {_WORD_ROLES.get(_plain(word)) for word in (*words, plain)}
    if compound := _COMPOUND_ENDS.fullmatch(plain):
        roles.add(Role.QUANTITY if compound["quantity"] else Role.DATE)
    if plain.endswith("date") and role_of(plain.removesuffix("date")) in (Role.BASKET, Role.DETAIL):
        return Role.DATE
    for role in _WORDS:
        if role in roles:
            return role
    return Role.ID if len(words) > 1 and words[-1].lower() == "id" else None


def names_several(name: str) -> bool:
    """Whether the name, such as `items` or `basket`, suggests several items in a cell."""
    plain = _plain(name[:60])
    if found := _SUBJECT_PATTERNS[Role.ITEM].fullmatch(plain):
        return plain.endswith("s") or bool(found["plural"] or re.search(_LIST, plain))
    found = _SUBJECT_PATTERNS[Role.BASKET].fullmatch(plain)
    return bool(found and not found["before"] and not re.fullmatch(_CODE, found["after"] or ""))


def is_vague(name: str) -> bool:
    """A bare `Name` or `Title` may be the item's, the customer's or the order's."""
    return name.lower() in ("name", "nom", "nombre", "nome", "title", "label", "tag", "tags")


def could_be_goods(name: str) -> bool:
    """Whether a word that has a role as a column's name is also something that shops sell."""
    return name.lower() in _ALSO_GOODS


def names_place(name: str) -> bool:
    """Whether it names a store or a till."""
    return _PLACE.fullmatch(_plain(name[:60])) is not None


def stem_of(name: str) -> str:
    """A name without its number: what `Item 1`, `item_2` and `3rd item` share."""
    return re.sub(r"^\d+(?:st|nd|rd|th)|[\W\d_]+", "", name.casefold())
