import RPP.Library
