LTO := on # Link-time optimisation.

ifeq ($(LTO),on)
  CFLAGS += -flto
endif

all:
	@echo $(CFLAGS)
